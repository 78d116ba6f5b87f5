FROM debian:bookworm-slim AS runtime
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends python3 swi-prolog-nox \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/*

# pip and the build tools stay in this stage.
FROM runtime AS build
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends python3-venv
COPY . /source
RUN python3 -m venv /opt/xfer \
    && /opt/xfer/bin/pip install --no-cache-dir --no-deps --requirement /source/deploy/requirements.txt /source \
    && /opt/xfer/bin/pip check \
    && /opt/xfer/bin/pip uninstall --yes pip setuptools

FROM runtime
# Debian's packages of language pairs, with spaces between them. It may be empty.
ARG PAIRS=apertium-eng-spa
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $PAIRS \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/*
# A new volume takes the owner of the folder that it is mounted on.
RUN groupadd --gid 10001 xfer \
    && useradd --uid 10001 --gid xfer --no-log-init --home-dir /data --shell /usr/sbin/nologin xfer \
    && install -d -o xfer -g xfer /data /cache
COPY --from=build /opt/xfer /opt/xfer
ENV PATH=/opt/xfer/bin:$PATH \
    LANG=C.UTF-8 \
    XFER_HOST=0.0.0.0 \
    XFER_PORT=8000 \
    XFER_DATA=/data \
    XFER_CACHE=/cache
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
# http.client, unlike urllib, ignores the proxy variables that Docker may pass in.
HEALTHCHECK --interval=15s --timeout=10s --start-period=120s CMD ["python3", "-Ic", "\
import http.client, os, sys; \
server = http.client.HTTPConnection('127.0.0.1', int(os.environ['XFER_PORT']), timeout=8); \
server.request('GET', '/readyz'); \
sys.exit(server.getresponse().status != 200)"]
ENTRYPOINT ["xfer"]
CMD ["serve"]
