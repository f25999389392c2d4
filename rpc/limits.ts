// What one client can ask of the daemon. docs/reliability.md lists these.
export const MAX_REQUEST_BYTES = 16 * 1024 * 1024;
export const MAX_XML_DEPTH = 128;
export const MAX_MULTICALL_CALLS = 50_000;
export const MAX_MULTICALL_RESULT_BYTES = 128 * 1024 * 1024;
/** For each server section. */
export const MAX_CONNECTIONS = 1024;
/** Connections that are open only so that their clients can read a refusal, and for how long. */
export const MAX_LINGERING_CONNECTIONS = 128;
export const LINGER_MILLISECONDS = 10_000;
export const HEADERS_MILLISECONDS = 30_000;
export const REQUEST_MILLISECONDS = 120_000;
/** Supervisor's Python transport keeps one connection, and fails for good if it finds it closed. */
export const IDLE_MILLISECONDS = 24 * 60 * 60 * 1000;
/** For each WebSocket that subscribes to events. */
export const MAX_UNSENT_EVENT_BYTES = 4 * 1024 * 1024;
