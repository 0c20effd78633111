import {
  QueryClient,
  useInfiniteQuery,
  useMutation,
  useQuery,
  useQueryClient,
  type InfiniteData,
  type UseInfiniteQueryResult,
  type UseMutationResult,
  type UseQueryOptions,
  type UseQueryResult,
} from "@tanstack/react-query";
import type { Page } from "@/lib/contracts/common";
import type { Endpoint, ResponseOf } from "@/lib/contracts/endpoint";
import { call, type AnyInput, type ApiError, type Input } from "./api";

declare module "@tanstack/react-query" {
  interface Register {
    defaultError: ApiError;
  }
}

/** How often a page looks for what other people have done. */
export const REFRESH_MS = 10_000;

export function createQueryClient(): QueryClient {
  return new QueryClient({
    defaultOptions: {
      // "Offline" says nothing about a Gatebook on this machine or its network.
      queries: { retry: (failures, error) => error.isTransient && failures < 2, networkMode: "always" },
      mutations: { networkMode: "always" },
    },
  });
}

type ReadOptions<Data> = Pick<UseQueryOptions<Data>, "enabled" | "refetchInterval" | "gcTime" | "staleTime"> & {
  /** Goes on showing the last answer while the one for a new input loads. */
  keepsPrevious?: boolean;
};

export function useRead<E extends Endpoint>(
  endpoint: E,
  input: Input<E>,
  { keepsPrevious, ...options }: ReadOptions<ResponseOf<E>> = {},
): UseQueryResult<ResponseOf<E>> {
  return useQuery<ResponseOf<E>>({
    queryKey: [endpoint.path, input],
    queryFn: ({ signal }) => call(endpoint, input, { signal }),
    placeholderData: keepsPrevious ? (previous) => previous : undefined,
    ...options,
  });
}

type ItemOf<E extends Endpoint> = ResponseOf<E> extends { items: (infer Item)[] } ? Item : never;

export type PagedList<Item, Answer = Page<Item>> = {
  items: Item[];
  query: UseInfiniteQueryResult<InfiniteData<Answer>>;
};

export function useList<E extends Endpoint>(
  endpoint: E,
  input: Input<E>,
  options: { refetchInterval?: number } = {},
): PagedList<ItemOf<E>, ResponseOf<E> & Page<ItemOf<E>>> {
  type Answer = ResponseOf<E> & Page<ItemOf<E>>;
  const query = useInfiniteQuery({
    queryKey: [endpoint.path, "pages", input],
    queryFn: ({ pageParam: cursor, signal }) =>
      call(endpoint, { ...input, query: { ...(input as AnyInput).query, cursor } }, { signal }) as Promise<Answer>,
    initialPageParam: null as string | null,
    getNextPageParam: (page: Answer) => page.next_cursor,
    ...options,
  });
  return { query, items: query.data?.pages.flatMap((page): ItemOf<E>[] => page.items) ?? [] };
}

export type Write<E extends Endpoint> = UseMutationResult<ResponseOf<E>, ApiError, Input<E>>;

/** Whatever is on screen is read again after a write. Also after a refusal: a stale approval, for one, is recorded. */
export function useWrite<E extends Endpoint>(endpoint: E, onSuccess?: (answer: ResponseOf<E>) => void): Write<E> {
  const client = useQueryClient();
  return useMutation({
    mutationFn: (input: Input<E>) => call(endpoint, input),
    onSuccess,
    onSettled: () => client.invalidateQueries(),
    // Inputs and answers can hold secrets.
    gcTime: 0,
  });
}
