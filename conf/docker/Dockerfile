# supervisord as PID 1, added to any image that has glibc and libstdc++. From the root of a checkout:
#   npm run package
#   docker build -f conf/docker/Dockerfile -t supervisord .
ARG BASE=debian:stable-slim
FROM $BASE
# x64 or arm64
ARG ARCH=x64
ADD release/supervisord-ts-*-linux-$ARCH.tar.gz /opt/
ENV PATH=/opt/supervisord-ts/bin:$PATH
COPY conf/docker/supervisord.conf /etc/supervisord.conf
HEALTHCHECK CMD ["supervisorctl", "-c", "/etc/supervisord.conf", "pid"]
# The daemon reaps orphans and handles SIGTERM, so it needs no init in front of it.
ENTRYPOINT ["supervisord", "-c", "/etc/supervisord.conf"]
