# Untried: no Docker engine has built this file. It installs the tarball that `npm run check:install` checks.

# Debian, because the embedded Postgres needs glibc.
FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN mkdir /packed && npm pack --pack-destination /packed
RUN npm install --global --ignore-scripts --prefix /opt/gatebook /packed/gatebook-*.tgz

FROM node:20-bookworm-slim
# Root owns the program, so that the server cannot change it.
COPY --from=build /opt/gatebook /opt/gatebook
RUN install --directory --owner=node --group=node --mode=0700 /data
ENV PATH=/opt/gatebook/bin:$PATH HOST=0.0.0.0 PORT=3000 GATEBOOK_DATA_DIR=/data
# glibc would otherwise keep freed memory, which counts against a container's limit.
ENV MALLOC_TRIM_THRESHOLD_=1048576 MALLOC_MMAP_THRESHOLD_=524288
# The user "node", by number, because Kubernetes cannot tell from a name that it is not root.
USER 1000:1000
WORKDIR /data
EXPOSE 3000
# The image has no curl.
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/api/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
# With no shell or npm in between, SIGTERM reaches Node.
ENTRYPOINT ["gatebook"]
CMD ["start"]
