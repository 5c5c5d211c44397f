/** Builds the task's Dockerfile with buildah. No registry is asked: the two base images are made here, from Debian's packages. */
import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { tempFolder } from "../folders.ts";
import { ROOT } from "./assembly.ts";
import { node24, succeed } from "./tools.ts";

const CA_BUNDLE = process.env.SSL_CERT_FILE ?? "/etc/ssl/certs/ca-certificates.crt";

/** A minimal Debian of this release, from the mirror that this machine's apt uses. Kept in `.cache/`. */
async function debian(release) {
  const folder = join(ROOT, ".cache", `debian-${release}`);
  if (existsSync(folder)) return folder;
  const targets = await succeed("apt-get", [
    "indextargets",
    "--format",
    "$(REPO_URI)",
    `Codename: ${release}`,
    "Label: Debian",
  ]);
  const draft = `${folder}-draft`;
  rmSync(draft, { recursive: true, force: true });
  await succeed("debootstrap", [
    "--variant=minbase",
    release,
    draft,
    ...targets.split("\n").filter(Boolean).slice(0, 1),
  ]);
  // Such as a proxy, or a mirror's dates.
  cpSync("/etc/apt/apt.conf.d", join(draft, "etc/apt/apt.conf.d"), {
    recursive: true,
    filter: (path) => !/\/\d+(appstream|packagekit)/.test(path),
  });
  renameSync(draft, folder);
  return folder;
}

/** What the official image adds to Debian: Node, and npm, which here is this machine's. */
async function nodeFiles() {
  const folder = tempFolder();
  const npm = dirname(dirname(realpathSync(await succeed("sh", ["-c", "command -v npm"]))));
  mkdirSync(join(folder, "bin"));
  cpSync(join(await node24(), "node"), join(folder, "bin/node"));
  cpSync(npm, join(folder, "lib/node_modules/npm"), { recursive: true });
  symlinkSync("../lib/node_modules/npm/bin/npm-cli.js", join(folder, "bin/npm"));
  return folder;
}

/** `context` holds the Dockerfile and the runner. `launch` is a `spawn` that starts the image's entry point. */
export async function buildImage(context) {
  const store = tempFolder();
  const flags = ["--root", join(store, "root"), "--runroot", join(store, "run"), "--storage-driver", "vfs"];
  const buildah = (...args) => succeed("buildah", [...flags, ...args]);
  const dockerfile = readFileSync(join(context, "Dockerfile"), "utf8");
  const [golang, node] = [...dockerfile.matchAll(/^FROM (?:--\S+ )?(\S+)/gm)].map(([, name]) => name);
  const [system, nodeFolder, goEnv] = await Promise.all([
    debian(/-(\w+)-slim$/.exec(node)[1]),
    nodeFiles(),
    succeed("go", ["env", "-json", "GOROOT", "GOMODCACHE", "GOCACHE", "GOPROXY"]).then(JSON.parse),
  ]);

  const base = await buildah("from", "scratch");
  await buildah("add", base, system, "/");
  await buildah("config", "--env", "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", base);
  await buildah("commit", base, "debian");
  await buildah("add", base, nodeFolder, "/usr/local");
  await buildah("commit", "--rm", base, node);

  // Go and its caches are this machine's, mounted while the image is built.
  const mounts = { GOROOT: "/mnt/go", GOMODCACHE: "/mnt/modules", GOCACHE: "/mnt/cache" };
  const variables = {
    ...mounts,
    GOPROXY: goEnv.GOPROXY,
    GOPATH: "/go",
    SSL_CERT_FILE: "/mnt/ca.pem",
    PATH: "/mnt/go/bin:/usr/bin:/bin",
  };
  const builder = await buildah("from", "--pull-never", "debian");
  await buildah(
    "config",
    ...Object.entries(variables).flatMap(([name, value]) => ["--env", `${name}=${value}`]),
    builder,
  );
  await buildah("commit", "--rm", builder, golang);
  for (const folder of [goEnv.GOMODCACHE, goEnv.GOCACHE]) mkdirSync(folder, { recursive: true });
  const volumes = [
    `${CA_BUNDLE}:/mnt/ca.pem:ro`,
    ...Object.entries(mounts).map(([name, path]) => `${goEnv[name]}:${path}`),
  ];
  const isolation = ["--isolation", "chroot"];
  await buildah(
    "bud",
    "--pull-never",
    ...isolation,
    ...volumes.flatMap((volume) => ["--volume", volume]),
    "--tag",
    "task",
    context,
  );

  const container = await buildah("from", "--pull-never", "task");
  const { Entrypoint } = JSON.parse(await buildah("inspect", "--type", "image", "task")).OCIv1.config;
  const launch = (_program, _args, { stdio, env: { PATH, TMPDIR, ...given } }) => {
    const variables = Object.entries(given).flatMap(([name, value]) => ["--env", `${name}=${value}`]);
    const run = ["buildah", ...flags, "run", ...isolation, ...variables, container, "--", ...Entrypoint];
    // The runner ends every process of the commands' user, so it must see none but its own.
    return spawn("unshare", ["--pid", "--fork", "--kill-child", "--mount-proc", ...run], { stdio, env: { PATH } });
  };
  return { launch, remove: () => succeed("rm", ["-rf", "--one-file-system", store]) };
}
