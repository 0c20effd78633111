import { expect, test } from "vitest";
import { policyActor, SCHEDULE } from "@/lib/domain/access/principal";
import { describeStep } from "./describe-step";

const [member, approver] = ["member", "approver"].map((name) => ({ type: "user", id: name, name, email: null }));
const gatebook = { type: "system", id: "system", name: "Gatebook", email: null };
const ASKED = "requested by member, ";

test.for([
  ["stale", member, { ended_by: "resubmit" }, "resubmitted by member as revision 2"],
  ["withdrawn", member, { ended_by: "amend" }, "amended by member as revision 2"],
  ["stale", gatebook, { ended_by: "follow" }, `${ASKED}merged onto the live version by Gatebook as revision 2`],
  ["pending", member, { continuation: "amend" }, "amended by member"],
  ["stale", approver, {}, `${ASKED}found stale by approver`],
  ["applied", policyActor("small"), {}, `${ASKED}approved by the policy small`],
  ["scheduled", approver, {}, `${ASKED}approved by approver, to be applied later`],
  ["applied", SCHEDULE, {}, `${ASKED}applied on schedule`],
  ["failed", SCHEDULE, {}, `${ASKED}failed at its scheduled time`],
])("the step %s is worded truthfully (%#)", ([status, actor, thread, words]) => {
  expect(describeStep({ status, actor, requester: member, approvers: [], thread: { revision: 1, ...thread } })).toBe(
    words,
  );
});
