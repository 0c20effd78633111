// What each thread of the worker pool runs. It loads only the code that it is asked for, which saves time and memory.
import type { ExaminationCall } from "@/lib/server/audit/verification/examinations";
import type { TaskCall, TaskOutcome } from "@/lib/server/configs/tasks/tasks";
import type { BodyCall, BodyOutcome } from "@/lib/server/request-logs/prepare/prepare-body";

// The YAML library reads a variable for each token, and the real environment is slow to read.
process.env = { ...process.env };

function once<Loaded>(load: () => Promise<Loaded>): () => Promise<Loaded> {
  let loaded: Promise<Loaded> | undefined;
  return () => (loaded ??= load());
}

const tasks = once(() => import("@/lib/server/configs/tasks/tasks"));
const examinations = once(() => import("@/lib/server/audit/verification/examinations"));
const bodies = once(() => import("@/lib/server/request-logs/prepare/prepare-body"));

export default async function perform(call: TaskCall): Promise<TaskOutcome> {
  return (await tasks()).perform(call);
}

export async function examine(call: ExaminationCall): Promise<unknown> {
  return (await examinations()).examine(call);
}

export async function prepareLogs(call: BodyCall): Promise<BodyOutcome> {
  return (await bodies()).prepareBody(call);
}
