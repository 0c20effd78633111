-- CreateTable
CREATE TABLE "changed_paths" (
    "content_id" UUID NOT NULL,
    "app_id" UUID NOT NULL,
    "paths" TEXT NOT NULL,
    "unread_hash" TEXT,

    CONSTRAINT "changed_paths_pkey" PRIMARY KEY ("content_id")
);

-- CreateIndex
CREATE INDEX "activity_tenant_id_actor_id_app_id_idx" ON "activity"("tenant_id", "actor_id", "app_id");

-- Postgres cannot read JSON that has a NUL or half a surrogate pair. A path has neither, so they are blanked first.
-- Escaped backslashes are respelled before that, so that the text after one is not taken for an escape.
CREATE FUNCTION list_changed_paths(changes text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
  SELECT coalesce(string_agg(change ->> 'path', E'\n'), '')
  FROM json_array_elements(
    regexp_replace(replace(changes, E'\\\\', E'\\u005c'), E'\\\\u(0000|d[89a-f]..)', '?', 'g')::json
  ) AS change
$$;

-- Resealing updates a content, so a secret that stood in a path leaves this table too.
-- Changes that may hold a mapping, a list or a config in a string are marked as unread: only the server can name the fields in those.
CREATE FUNCTION index_changed_paths() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO changed_paths VALUES (NEW.id, NEW.app_id, list_changed_paths(NEW.changes),
    CASE WHEN NEW.changes ~ E'"(before|after)":"?[[{]|\\\\n|: ' THEN encode(sha256(convert_to(NEW.changes, 'UTF8')), 'hex') END)
  ON CONFLICT (content_id) DO UPDATE SET paths = excluded.paths, unread_hash = excluded.unread_hash;
  RETURN NULL;
END $$;

CREATE TRIGGER index_paths AFTER INSERT OR UPDATE ON "contents" FOR EACH ROW EXECUTE FUNCTION index_changed_paths();

INSERT INTO changed_paths SELECT id, app_id, list_changed_paths(changes),
  CASE WHEN changes ~ E'"(before|after)":"?[[{]|\\\\n|: ' THEN encode(sha256(convert_to(changes, 'UTF8')), 'hex') END
FROM contents;

-- For each version: its production requests so far, how many there were when it was last judged, and, if it clearly
-- raised errors, the two rates.
CREATE TABLE logs.version_errors (
  app_id uuid NOT NULL,
  version int NOT NULL,
  requests bigint NOT NULL,
  errors bigint NOT NULL,
  judged_requests bigint NOT NULL DEFAULT 0,
  judged_errors bigint NOT NULL DEFAULT 0,
  rate_before float8,
  rate_after float8,
  PRIMARY KEY (app_id, version)
);

CREATE INDEX ON logs.version_errors (app_id) WHERE requests * 20 > judged_requests * 21 OR errors * 20 > judged_errors * 21;

INSERT INTO logs.version_errors
SELECT app_id, config_version, count(*), count(*) FILTER (WHERE status = 'failed' AND NOT blocked)
FROM logs.requests WHERE environment = 'prod' AND config_version IS NOT NULL GROUP BY 1, 2;
