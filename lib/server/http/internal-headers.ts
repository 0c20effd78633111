// The HTTP server sets these on every request before Next sees it, replacing whatever the client sent.
export const CLIENT_ADDRESS_HEADER = "x-gatebook-client-address";
export const BASE_URL_HEADER = "x-gatebook-base-url";
export const PAGE_PATH_HEADER = "x-gatebook-path";
export const REQUEST_ID_HEADER = "x-gatebook-request-id";
