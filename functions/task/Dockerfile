# Built by `npm run deploy`, with the task's bundle as the folder `runner`.

# Debian's yq is another program than the one that manifests call. Go checks this version, and every module that it
# uses, against its checksum database. The stage runs on the builder's own processor, so it needs no emulation.
# Docker without buildx does not set the variable.
FROM --platform=${BUILDPLATFORM:-linux/amd64} public.ecr.aws/docker/library/golang:1.26-bookworm AS yq
RUN CGO_ENABLED=0 GOOS=linux GOARCH=amd64 go install -trimpath -ldflags='-s -w' github.com/mikefarah/yq/v4@v4.54.3 \
    && find "$(go env GOPATH)/bin" -type f -name yq -exec mv {} /yq \;

FROM public.ecr.aws/docker/library/node:24-bookworm-slim

# apt checks Debian's signatures. The patterns pin each tool's version, and admit Debian's security fixes to it.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        bash ca-certificates curl diffutils file gawk git gnupg grep jq make patch sed unzip wget xz-utils zip \
        'gh=2.23.0*' 'openssh-client=1:9.2p1-*' 'python3=3.11.*' \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home --shell /bin/bash bumpline \
    && find / -xdev -type f -perm /6000 -exec chmod ug-s {} +
COPY --from=yq /yq /usr/local/bin/yq

# This folder is all that the runner needs, so the stack can share it with an operator's own image.
COPY runner /opt/bumpline/runner
RUN mv /usr/local/bin/node /opt/bumpline/node \
    && ln -s /opt/bumpline/node /usr/local/bin/node \
    && chmod -R a+rX,go-w /opt/bumpline
VOLUME /opt/bumpline

# The runner stays root in order to start commands as the user above.
ENTRYPOINT ["/opt/bumpline/node", "/opt/bumpline/runner/index.js"]
CMD []
