# Built by `npm run deploy`, with the task's bundle as the folder `runner`.
FROM public.ecr.aws/docker/library/node:24-bookworm-slim

RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        bash ca-certificates curl diffutils file gawk git gnupg grep jq make patch sed unzip wget xz-utils zip \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /bin/bash bumpline \
    && find / -xdev -type f -perm /6000 -exec chmod ug-s {} +

# This folder is all that the runner needs, so the stack can lend it to an operator's own image.
COPY runner /opt/bumpline/runner
RUN mv /usr/local/bin/node /opt/bumpline/node \
    && ln -s /opt/bumpline/node /usr/local/bin/node \
    && chmod -R a+rX,go-w /opt/bumpline
VOLUME /opt/bumpline

# The runner stays root in order to start commands as the user above.
ENTRYPOINT ["/opt/bumpline/node", "/opt/bumpline/runner/index.js"]
CMD []
