import { writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { tempFolder, writeFiles } from "../../support/folders.ts";
import { freePort, LOGIN, passwordFile, prepare, startDaemon } from "./daemon.ts";

/**
 * nginx, with TLS on `port` and without on `plainPort`. It serves what `add` writes, and under `/git/` the repositories
 * in `repositories`. `/private/` and `/git/` ask for `LOGIN`. `locations(port)` gives more of its configuration.
 */
export async function startNginx({ authority, locations = () => "" }) {
  const [folder, root, repositories] = [tempFolder(), tempFolder(), tempFolder()];
  const [port, plainPort] = [await freePort(), await freePort()];
  const socket = join(folder, "cgi");
  const login = `auth_basic test; auth_basic_user_file ${passwordFile("-m")};`;
  const git = `
    fastcgi_pass unix:${socket};
    fastcgi_param SCRIPT_FILENAME ${prepare("git", ["--exec-path"])}/git-http-backend;
    fastcgi_param GIT_PROJECT_ROOT ${repositories};
    fastcgi_param GIT_HTTP_EXPORT_ALL "";
    fastcgi_param PATH_INFO $1;
    fastcgi_param REMOTE_USER ${LOGIN.username};
    fastcgi_param QUERY_STRING $query_string;
    fastcgi_param REQUEST_METHOD $request_method;
    fastcgi_param CONTENT_TYPE $content_type;
    fastcgi_param CONTENT_LENGTH $content_length;`;
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  const config = `
    daemon off;
    error_log stderr;
    pid ${folder}/pid;
    ${process.getuid() === 0 ? `user ${userInfo().username};` : ""}
    events {}
    http {
      ${temporary.join("\n")}
      access_log off;
      client_max_body_size 0;
      gzip on;
      gzip_types *;
      server {
        listen 127.0.0.1:${port} ssl;
        listen 127.0.0.1:${plainPort};
        ssl_certificate ${authority.certificate};
        ssl_certificate_key ${authority.key};
        root ${root};
        location /private/ { ${login} }
        location ~ ^/git(/.*)$ { ${login} ${git} }
        # As GitHub does at times: no 401 tells git to send its credentials.
        location ~ ^/git-unasked(/.*)$ { if ($http_authorization = "") { return 403; } ${login} ${git} }
        location ~ ^/git-public(/.*)$ { ${git} }
        location ~ ^/to-https(/.*)$ { return 301 https://$host:${port}$1$is_args$args; }
        ${locations(port)}
      }
    }`;
  writeFileSync(join(folder, "nginx.conf"), config);
  const cgi = await startDaemon("fcgiwrap", ["-f", "-c", "4", "-s", `unix:${socket}`], socket);
  const nginx = await startDaemon("nginx", ["-p", folder, "-c", "nginx.conf"], port);
  return {
    port,
    plainPort,
    url: `https://127.0.0.1:${port}`,
    repositories,
    add: (files) => writeFiles(root, files),
    close: () => Promise.all([nginx.close(), cgi.close()]),
  };
}
