import clsx from "clsx";
import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { Logo } from "@/components/shell/logo";
import { Token, TONES } from "@/components/ui/badge";
import type { Endpoint } from "@/lib/contracts/endpoint";
import { getOpenApi, SUBJECTS } from "@/lib/contracts/endpoints";
import { listErrors } from "@/lib/contracts/errors";
import { listFields, type Field } from "@/lib/contracts/fields";
import { listHolders } from "@/lib/domain/access/permissions";
import { RouteSearch } from "./route-search";

const METHOD_TONES = { GET: TONES.accent, POST: TONES.good, PUT: TONES.warn, PATCH: TONES.warn, DELETE: TONES.bad };
// A search may hide what these lead to, so they go while there is one.
const SUBJECT_LINK = "py-0.5 text-muted hover:text-ink group-has-[input:not(:placeholder-shown)]/page:hidden";
const METHODS = Object.keys(METHOD_TONES);

const byPath = (one: Endpoint, other: Endpoint): number =>
  one.path.localeCompare(other.path, "en") || METHODS.indexOf(one.method) - METHODS.indexOf(other.method);

const toAnchor = (subject: string): string => subject.toLowerCase().replaceAll(" ", "-");

type FieldListProps = { title: string; fields: Partial<Field>[]; isInput?: boolean };

function FieldList({ title, fields, isInput }: FieldListProps): ReactNode {
  if (fields.length === 0) return null;
  return (
    <div>
      <h3 className="mb-1 font-medium">{title}</h3>
      <dl className="grid gap-x-4 text-xs leading-6 wrap-anywhere *:border-t sm:grid-cols-[18rem_1fr] max-sm:[&>dd]:border-t-0 [&>dd]:text-muted">
        {fields.flatMap(({ name, type, isRequired, note }, index) => [
          <dt key={`name ${index}`}>
            <code>{name}</code> {isInput && isRequired && <span className="text-bad">required</span>}
          </dt>,
          <dd key={`type ${index}`}>
            <code>{type}</code> {note}
          </dd>,
        ])}
      </dl>
    </div>
  );
}

function Route({ endpoint }: { endpoint: Endpoint }): ReactNode {
  const { method, path, summary, permission, response, accepts, keyHeader, status = response ? 200 : 204 } = endpoint;
  const { query, body, answer } = listFields(endpoint);
  const errors = listErrors(endpoint);
  const errorFields = errors.map((error) => ({ name: `${error.status} ${error.code}`, note: error.meaning }));
  const holders = permission === "public" ? ["anyone"] : listHolders(permission);
  return (
    <details className="group border-b last:border-b-0">
      <summary className="flex flex-wrap items-baseline gap-x-3 px-4 py-2 -outline-offset-2 hover:bg-page">
        <ChevronRight className="size-3.5 self-center text-muted group-open:rotate-90" />
        <code className={clsx("w-14 rounded py-0.5 text-center text-xs font-medium", METHOD_TONES[method])}>
          {method}
        </code>
        <code className="text-xs font-medium wrap-anywhere">{path}</code>
        <span className="text-xs text-muted">{summary}</span>
      </summary>
      <div className="space-y-3 px-4 pt-1 pb-4">
        <p className="flex flex-wrap items-center gap-1.5">
          Open to:{" "}
          {(holders.length > 0 ? holders : ["the operator"]).map((holder) => (
            <Token key={holder}>{holder}</Token>
          ))}
        </p>
        <p>
          {keyHeader && `The key goes in ${keyHeader}. `}
          {accepts && `Takes ${accepts.join(" or ")}. `}
          Answers {status}
          {response === "file" && ", with a body in a format of its own"}.
        </p>
        <FieldList title="Query" fields={query} isInput />
        <FieldList title="Body" fields={body} isInput />
        <FieldList title="Answer" fields={answer} />
        <FieldList title="Errors" fields={errorFields} />
        <p className="text-xs wrap-anywhere text-muted">
          For example: <code>{JSON.stringify(errors[0]?.example)}</code>
        </p>
      </div>
    </details>
  );
}

function toSearchText(name: string, endpoint: Endpoint): string {
  const fields = Object.values(listFields(endpoint)).flatMap((list) => list.map((field) => field.name));
  const errors = listErrors(endpoint).map(({ status, code }) => `${status} ${code}`);
  return [name, endpoint.method, endpoint.path, endpoint.summary, ...fields, ...errors].join(" ").toLowerCase();
}

export function ApiReference(): ReactNode {
  const sections = SUBJECTS.map(({ subject, endpoints }) => ({
    subject,
    anchor: toAnchor(subject),
    routes: endpoints
      .toSorted(([, one], [, other]) => byPath(one, other))
      .map(([name, endpoint]) => ({
        searchText: toSearchText(name, endpoint),
        view: <Route key={name} endpoint={endpoint} />,
      })),
  }));
  return (
    <div className="group/page mx-auto grid max-w-7xl items-start gap-x-10 gap-y-6 px-4 py-6 sm:px-6 lg:grid-cols-[13rem_1fr]">
      <nav aria-label="Subjects" className="flex flex-wrap gap-x-4 gap-y-1 lg:sticky lg:top-6 lg:flex-col">
        <a href="/" className="mb-3 w-full">
          <Logo />
        </a>
        {SUBJECTS.map(({ subject }) => (
          <a key={subject} href={`#${toAnchor(subject)}`} className={SUBJECT_LINK}>
            {subject}
          </a>
        ))}
      </nav>
      <main className="min-w-0 space-y-5">
        <h1 className="text-xl font-semibold">API reference</h1>
        <p className="max-w-3xl text-muted">
          Send a personal token or an API key as <code>Authorization: Bearer …</code>. Each route lists the roles and
          the scopes that may call it. Answers may gain fields, and their enums may gain values. For tools, the same is
          in{" "}
          <a href={getOpenApi.path} className="link">
            OpenAPI 3.1
          </a>
          .
        </p>
        <RouteSearch sections={sections} />
      </main>
    </div>
  );
}
