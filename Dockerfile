FROM python:3.11-slim
ENV PYTHONUNBUFFERED=1 HOST=0.0.0.0 PORT=8050 HOMOG_CACHE=/cache
WORKDIR /app

# With Celery, so that one image serves the dashboard and its workers.
COPY requirements.txt requirements-cluster.txt ./
RUN pip install --no-cache-dir --requirement requirements-cluster.txt

COPY pyproject.toml README.md LICENSE ./
COPY homog_core homog_core
COPY homog_app homog_app
COPY assets assets
COPY precomputed precomputed
RUN HATCH_BUILD_NO_HOOKS=1 pip install --no-cache-dir --no-deps .

# Celery takes a user whose group has no entry for root.
RUN echo homog:x:10001: >> /etc/group && echo homog:x:10001:10001::/cache:/usr/sbin/nologin >> /etc/passwd
RUN install -d -m 700 -o 10001 -g 10001 /cache
ENV HOME=/cache
USER 10001:10001
VOLUME /cache
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s \
    CMD ["python", "-c", "import os, urllib.request as web; web.build_opener(web.ProxyHandler({})).open(f'http://127.0.0.1:{os.environ[\"PORT\"]}/healthz', timeout=4)"]
CMD ["homog", "serve"]
