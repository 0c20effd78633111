import { useQueryClient, type QueryClient } from "@tanstack/react-query";
import { useEffect } from "react";
import { getApp } from "@/lib/contracts/apps";
import { countRequests, getRequest, listRequests } from "@/lib/contracts/change-requests";
import { listNotifications, waitForNews } from "@/lib/contracts/notifications";
import { getRollout } from "@/lib/contracts/rollouts";
import { REFRESH_MS } from "./queries";

const LIVE_PATHS: unknown[] = [listRequests, countRequests, getRequest, getApp, getRollout, listNotifications].map(
  ({ path }) => path,
);
/** A busy tenant has news all the time, so a page reads at most this often. */
const PAUSE_MS = 400;

/** Returns a function that has the page read again, once more if it is called while that goes on. */
function refresher(client: QueryClient): () => Promise<void> {
  let calls = 0;
  return async () => {
    calls += 1;
    if (calls > 1) return;
    while (calls > 0) {
      calls = 1;
      await client.invalidateQueries({ predicate: ({ queryKey }) => LIVE_PATHS.includes(queryKey[0]) });
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      calls -= 1;
    }
  };
}

/** Keeps the queue and the requests current. A hidden tab does not listen, because a browser has only six connections. */
export function useNews(): void {
  const client = useQueryClient();
  useEffect(() => {
    const refresh = refresher(client);
    let source: EventSource | undefined;
    function listen(): void {
      if (document.hidden) source?.close();
      else if (!source || source.readyState === EventSource.CLOSED) {
        source = new EventSource(waitForNews.path);
        source.onmessage = () => void refresh();
      }
    }
    listen();
    // After an error status the browser does not try again by itself.
    const timer = setInterval(listen, REFRESH_MS);
    document.addEventListener("visibilitychange", listen);
    return () => {
      clearInterval(timer);
      document.removeEventListener("visibilitychange", listen);
      source?.close();
    };
  }, [client]);
}
