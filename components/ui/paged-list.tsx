"use client";

import type { ReactNode } from "react";
import type { PagedList as Paged } from "@/lib/client/queries";
import { Button } from "./button";
import { Card, type CardProps } from "./card";
import { ErrorNote } from "./error-note";
import { Loaded } from "./states";

type PagedListProps<Item> = {
  list: Paged<Item, unknown>;
  label: string;
  empty: ReactNode;
  children: (item: Item) => ReactNode;
};

/** A list with its loading, empty and error states, and a button for the next page. Children are `Row`s. */
export function PagedList<Item>({ list: { items, query }, label, empty, children }: PagedListProps<Item>): ReactNode {
  return (
    <Loaded query={query}>
      {() =>
        items.length === 0 ? (
          empty
        ) : (
          <>
            <ul aria-label={label} className="divide-y">
              {items.map(children)}
            </ul>
            {query.hasNextPage && (
              <div className="space-y-2 border-t p-2 text-center">
                {query.isFetchNextPageError && <ErrorNote error={query.error} />}
                <Button variant="quiet" isBusy={query.isFetchingNextPage} onClick={() => void query.fetchNextPage()}>
                  Show more
                </Button>
              </div>
            )}
          </>
        )
      }
    </Loaded>
  );
}

type ListCardProps<Item> = PagedListProps<Item> & Pick<CardProps, "title" | "description" | "actions">;

export function ListCard<Item>({ title, description, actions, ...list }: ListCardProps<Item>): ReactNode {
  return (
    <Card isFlush title={title} description={description} actions={actions}>
      <PagedList {...list} />
    </Card>
  );
}
