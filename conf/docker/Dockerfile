# supervisord as PID 1. From the root of a checkout:
#   docker build -f conf/docker/Dockerfile -t supervisord .
FROM node:22-bookworm AS package
WORKDIR /source
COPY . .
RUN npm pack

FROM node:22-bookworm-slim
RUN --mount=from=package,source=/source,target=/source \
  npm install --global /source/supervisord-ts-*.tgz && npm cache clean --force
COPY conf/docker/supervisord.conf /etc/supervisord.conf
HEALTHCHECK CMD ["supervisorctl", "-c", "/etc/supervisord.conf", "pid"]
# The daemon reaps orphans and handles SIGTERM, so it needs no init in front of it.
ENTRYPOINT ["supervisord", "-c", "/etc/supervisord.conf"]
