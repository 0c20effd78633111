import { Refusal } from "@/lib/domain/errors";
import { answering } from "@/lib/server/http/route";

function notFound(request: Request): Promise<Response> {
  return answering(request, () =>
    Promise.reject(new Refusal("not_found", "No such route. /api/v1/openapi.json lists them.")),
  );
}

export { notFound as DELETE, notFound as GET, notFound as PATCH, notFound as POST, notFound as PUT };
