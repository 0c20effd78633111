"use client";

import clsx from "clsx";
import { LoaderCircle, type LucideIcon } from "lucide-react";
import Link from "next/link";
import type { ComponentProps, ReactNode } from "react";
import { useIsHydrated } from "@/lib/client/hooks";
import { Hint } from "./hint";

const VARIANTS = {
  primary: "border-transparent bg-accent-fill text-white hover:brightness-110",
  secondary: "border-edge bg-surface hover:bg-sunken",
  quiet: "border-transparent text-muted hover:bg-sunken hover:text-ink",
  danger: "border-transparent bg-bad-fill text-white hover:brightness-110",
  caution: "border-edge bg-surface text-bad hover:bg-bad-soft",
};

export type Variant = keyof typeof VARIANTS;

type Look = { variant?: Variant; size?: "normal" | "small" };

function buttonClass({ variant = "secondary", size = "normal" }: Look, className?: string): string {
  return clsx(
    "inline-flex shrink-0 items-center justify-center gap-1.5 rounded-md border font-medium whitespace-nowrap",
    "aria-disabled:cursor-not-allowed aria-disabled:opacity-50 [&>svg]:size-4 [&>svg]:shrink-0",
    size === "small" ? "h-7 px-2 text-xs" : "h-8 px-3",
    VARIANTS[variant],
    className,
  );
}

type ButtonProps = Omit<ComponentProps<"button">, "disabled"> &
  Look & {
    isBusy?: boolean;
    /** Disables the button, which stays focusable so that the reason can be read. */
    whyDisabled?: string | null | false;
  };

export function Button({
  variant,
  size,
  isBusy,
  whyDisabled,
  className,
  children,
  onClick,
  ...props
}: ButtonProps): ReactNode {
  const isHydrated = useIsHydrated();
  const isOff = Boolean(whyDisabled) || isBusy;
  return (
    <Hint text={whyDisabled || undefined}>
      <button
        type="button"
        disabled={!isHydrated}
        {...props}
        className={buttonClass({ variant, size }, className)}
        aria-disabled={isOff || undefined}
        onClick={isOff ? (event) => event.preventDefault() : onClick}
      >
        {isBusy && <LoaderCircle className="motion-safe:animate-spin" />}
        {children}
      </button>
    </Hint>
  );
}

type IconButtonProps = ButtonProps & { icon: LucideIcon; label: string };

export function IconButton({ icon: Icon, label, ...props }: IconButtonProps): ReactNode {
  return (
    <Button variant="quiet" size="small" aria-label={label} {...props}>
      <Icon />
    </Button>
  );
}

export function ButtonLink({ variant, size, className, ...props }: ComponentProps<typeof Link> & Look): ReactNode {
  return <Link {...props} className={buttonClass({ variant, size }, className)} />;
}

export function TextLink(props: ComponentProps<typeof Link>): ReactNode {
  return <Link {...props} className="link" />;
}
