import { join } from "node:path";
import { tempFolder } from "../../support/folders.ts";
import { prepare } from "./daemon.ts";

/** A certificate authority that nothing trusts yet (`file`), and a server's `certificate` and `key` from it. */
export function createAuthority(names = "IP:127.0.0.1,DNS:localhost,DNS:*.corp.test") {
  const folder = tempFolder();
  const create = (name, ...more) =>
    prepare(
      "openssl",
      ["req", "-x509", "-days", "2", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"].concat(
        ["-subj", `/CN=Bumpline test ${name}`, "-keyout", `${name}.key`, "-out", `${name}.pem`],
        more,
      ),
      { cwd: folder },
    );
  create("authority");
  create(
    "server",
    ...["-CA", "authority.pem", "-CAkey", "authority.key"],
    ...["-addext", `subjectAltName=${names}`, "-addext", "basicConstraints=CA:FALSE"],
  );
  return {
    file: join(folder, "authority.pem"),
    certificate: join(folder, "server.pem"),
    key: join(folder, "server.key"),
  };
}
