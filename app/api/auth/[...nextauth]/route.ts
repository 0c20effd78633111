import NextAuth from "next-auth";
import type { NextRequest } from "next/server";
import { nextAuthOptions } from "@/lib/server/auth/next-auth-options";
import { originOf } from "@/lib/server/http/origin";
import { services } from "@/lib/server/runtime";

function handle(request: NextRequest, segment: { params: Promise<{ nextauth: string[] }> }): Promise<Response> {
  return NextAuth(request, segment, nextAuthOptions({ ...services(), origin: originOf(request) })) as Promise<Response>;
}

export { handle as GET, handle as POST };
