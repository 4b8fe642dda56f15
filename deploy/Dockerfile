# A server with its models inside, so that it needs no network to start. docs/service.md says how to run it.
# Build it at the top of the clone: docker build -f deploy/Dockerfile -t voiceapp .

FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY grammars grammars
COPY models models
COPY sample sample
COPY voiceapp voiceapp
RUN python -m venv /opt/voiceapp \
    && /opt/voiceapp/bin/pip install --no-cache-dir --constraint requirements.lock ".[sip]"
ARG PROFILE=default
RUN /opt/voiceapp/bin/voiceapp fetch-models /var/cache/voiceapp --profile "$PROFILE"

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home --home-dir /var/lib/voiceapp voiceapp
COPY --from=build /opt/voiceapp /opt/voiceapp
COPY --from=build --chown=voiceapp:voiceapp /var/cache/voiceapp /var/cache/voiceapp
ENV PATH=/opt/voiceapp/bin:$PATH VOICEAPP_CACHE=/var/cache/voiceapp
USER voiceapp
WORKDIR /var/lib/voiceapp
EXPOSE 8080
HEALTHCHECK --start-period=5m \
    CMD ["python", "-c", "import urllib.request as web; web.build_opener(web.ProxyHandler({})).open('http://127.0.0.1:8080/healthz', timeout=10)"]
ENTRYPOINT ["voiceapp", "serve", "--host", "0.0.0.0"]
