export { handleNextAuth as GET, handleNextAuth as POST } from "@/lib/server/auth/handle-next-auth";
