export { handleNextAuth as GET, handleNextAuth as POST } from "@/lib/server/access/sign-in/handle-next-auth";
