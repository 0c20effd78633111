import type { ReactNode } from "react";
import type { Piece } from "@/lib/domain/diff/coloured-text";
import type { TokenKind } from "@/lib/domain/document/line-tokens";
import { SealedText } from "./sealed-text";

export const TOKEN_COLOURS: Partial<Record<TokenKind, string>> = {
  key: "text-code-key",
  string: "text-code-string",
  literal: "text-code-literal",
  label: "text-code-literal",
  comment: "text-code-comment",
};

type ColouredPiecesProps = { pieces: Piece[]; Text?: (props: { text: string }) => ReactNode };

export function ColouredPieces({ pieces, Text = SealedText }: ColouredPiecesProps): ReactNode {
  return pieces.map(({ text, kind }, index) =>
    kind && TOKEN_COLOURS[kind] ? (
      <span key={index} className={TOKEN_COLOURS[kind]}>
        <Text text={text} />
      </span>
    ) : (
      <Text key={index} text={text} />
    ),
  );
}
