// What the threads that take in request logs run.
import { prepareBody } from "@/lib/server/request-logs/prepare/prepare-body";

export default prepareBody;
