# From the checkout's root: docker build -f deploy/Dockerfile -t hostler:0.1.0 .

FROM python:3.11-slim-bookworm AS base
# Kernels compiled for the building machine's own processor would be compiled again on any other.
ENV NUMBA_CPU_NAME=generic

FROM base AS build
WORKDIR /src
COPY . .
# The constraints hold for the build hook too, as only the numba that compiled a kernel will load it.
ENV PIP_CONSTRAINT=constraints.txt PIP_BUILD_CONSTRAINT=constraints.txt
RUN python -m venv /opt/hostler \
    && /opt/hostler/bin/pip install --no-cache-dir . \
    && cp deploy/start.py /opt/hostler/start.py

FROM base
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /tmp --shell /usr/sbin/nologin hostler \
    && install -d -o hostler -g hostler -m 700 /var/lib/hostler /var/backups/hostler
COPY --from=build /opt/hostler /opt/hostler
# Nothing is written outside /tmp and those two folders.
ENV PATH=/opt/hostler/bin:$PATH NUMBA_CACHE_DIR=/tmp/kernels HOSTLER_HOST=0.0.0.0 HOSTLER_DATA=/var/lib/hostler
USER 10001:10001
WORKDIR /var/lib/hostler
EXPOSE 8000
ENTRYPOINT ["python", "/opt/hostler/start.py"]
CMD ["serve"]
