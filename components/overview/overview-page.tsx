"use client";

import { FileCode, FileWarning } from "lucide-react";
import { useRouter } from "next/navigation";
import { parseAsString, useQueryStates } from "nuqs";
import { useEffect, useMemo, type ReactNode } from "react";
import { useApp } from "@/components/apps/app-context";
import { DraftFrame, type Editing } from "@/components/editor/draft-frame";
import { ButtonLink } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Card } from "@/components/ui/card";
import { SelectField } from "@/components/ui/field";
import { EmptyState } from "@/components/ui/states";
import { FORMATS } from "@/lib/domain/formats/formats";
import { FORMAT_LABELS, withArticle } from "@/lib/domain/formats/names";
import { openFile, type OpenFile } from "@/lib/domain/formats/open-file";
import { describeContents } from "@/lib/domain/overview/contents";
import { findMisfit } from "@/lib/domain/formats/misfit";
import { CHOOSE_FORM } from "./change-button";
import { ConfigOverview } from "./config-overview";
import { FactCard } from "./fact-card";
import { FormChooser } from "./form-chooser";
import { FormDialog } from "./form-dialog";

const ADDRESS = { form: parseAsString, about: parseAsString, config: parseAsString };
const CLOSED = { form: null, about: null };

function WithoutConfig({ file, href }: { file: OpenFile | undefined; href: string }): ReactNode {
  const action = <ButtonLink href={href}>Open the file</ButtonLink>;
  return (
    <>
      <Card isFlush>
        {file ? (
          <EmptyState icon={FileCode} title="No models to show" action={action}>
            Gatebook finds no config of a gateway that it knows in this file. Its changes are still reviewed and
            recorded field by field.
          </EmptyState>
        ) : (
          <EmptyState icon={FileWarning} title="Your unsaved edits cannot be read" action={action}>
            Mend the syntax in the file, or discard the edits.
          </EmptyState>
        )}
      </Card>
      {file && (
        <FactCard
          title="What the file holds"
          facts={describeContents(file.document, file.format)}
          empty="It has no sections."
        />
      )}
    </>
  );
}

function Overview({ text, isEdited, onChange }: Editing): ReactNode {
  const [app, router] = [useApp(), useRouter()];
  const [address, setAddress] = useQueryStates(ADDRESS);
  const file = useMemo(() => openFile(text, FORMATS[app.format]), [text, app.format]);
  const config = file?.configs.find(({ path }) => path === address.config) ?? file?.configs[0];
  const misfit = useMemo(() => file && findMisfit(file), [file]);
  const fileHref = `/apps/${app.name}/file`;
  const isChoosing = address.form === CHOOSE_FORM;
  const hasOnlyFile = isChoosing && (misfit !== undefined || !config?.forms.length);
  useEffect(() => {
    if (hasOnlyFile) router.replace(fileHref);
  }, [hasOnlyFile, router, fileHref]);

  if (misfit)
    return (
      <Card isFlush>
        <EmptyState
          icon={FileWarning}
          title={`This file seems to be ${misfit.seems}`}
          action={<ButtonLink href={fileHref}>Open the file</ButtonLink>}
        >
          The app has the format {FORMAT_LABELS[app.format]}, so Gatebook finds no models in the file and cannot judge
          its risks. An app keeps its format. An admin can import the original file as a new app with the format{" "}
          {FORMAT_LABELS[misfit.format]} (<code>{misfit.format}</code> in the API), or replace this file with{" "}
          {withArticle(FORMAT_LABELS[app.format])} config.
        </EmptyState>
      </Card>
    );
  if (!file || !config) return <WithoutConfig file={file} href={fileHref} />;
  const form = config.forms.find(({ id }) => id === address.form);
  const close = (): void => void setAddress(CLOSED);
  return (
    <>
      {isEdited && <Callout tone="accent" title="This shows the app with your unsaved changes, which are not live." />}
      {config.isTemplate && (
        <Callout title="This config is a template, so every branch of it is shown, and it is changed in the file." />
      )}
      {file.configs.length > 1 && (
        <SelectField
          label="Config in this file"
          className="max-w-md"
          options={file.configs.map(({ path }) => ({ value: path, label: path }))}
          value={config.path}
          onChange={({ target }) => void setAddress({ config: target.value })}
        />
      )}
      <ConfigOverview
        config={config}
        onOpen={onChange && (({ id }, model) => void setAddress({ form: id, about: model ?? null }))}
      />
      {onChange && isChoosing && !hasOnlyFile && (
        <FormChooser forms={config.forms} onChoose={({ id }) => void setAddress({ form: id })} onClose={close} />
      )}
      {onChange && form && (
        <FormDialog
          key={form.id}
          file={file}
          config={config}
          form={form}
          about={address.about}
          onPick={(about) => void setAddress({ about })}
          onDone={(changed, summary) => {
            close();
            onChange(changed, summary);
          }}
          onClose={close}
        />
      )}
    </>
  );
}

export function OverviewPage(): ReactNode {
  return <DraftFrame>{(editing) => <Overview {...editing} />}</DraftFrame>;
}
