// What each thread of the worker pool runs.
import { perform } from "@/lib/server/configs/tasks/tasks";

// The YAML library reads a variable for each token, and the real environment is slow to read.
process.env = { ...process.env };

export default perform;
