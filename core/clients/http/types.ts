export interface HttpRequest {
  /** Credentials in the URL are sent as basic authentication and never shown in errors. */
  url: string;
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** Default true. Credentials are dropped when a redirect leaves the origin, except for https on the same host. */
  followRedirects?: boolean;
  /** For the whole exchange, redirects and body included. Default 60 s. */
  timeoutMs?: number;
  /** Limit on the body after decompression. Default 128 MiB. */
  maxBytes?: number;
  /** Statuses that a retrying client hands back at once, since the caller has a better way on. */
  finalStatuses?: number[];
  signal?: AbortSignal;
  /** Takes the body of a 200 reply as it arrives, and leaves `body` empty. What it throws fails the request. */
  onData?: (chunk: Buffer) => void;
}

export interface HttpResponse {
  /** Where the reply came from, after redirects and without credentials. */
  url: string;
  status: number;
  /** Names are in lower case; repeated headers are joined by ", ". */
  headers: Record<string, string>;
  /** Always whole: a cut-off reply is an error. */
  body: Buffer;
}

/** Resolves for every status. Rejects with a `BumplineError` when no whole reply arrives. */
export type HttpClient = (request: HttpRequest) => Promise<HttpResponse>;

/** Decides where requests may go. Both checks run again after each redirect, and throw to refuse. */
export interface AddressGuard {
  /** A proxy resolves names where `checkAddress` cannot see the result. */
  forbidsProxy?: boolean;
  checkUrl(url: URL): void;
  /** Called with each address that `host` resolves to, before connecting to it. */
  checkAddress(host: string, address: string): void;
}
