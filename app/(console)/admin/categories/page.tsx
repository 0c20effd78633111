import type { Metadata } from "next";
import type { ReactNode } from "react";
import { CategoriesPage } from "@/components/admin/categories-page";

export const metadata: Metadata = { title: "Categories" };

export default function Page(): ReactNode {
  return <CategoriesPage />;
}
