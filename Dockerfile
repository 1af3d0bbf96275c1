FROM python:3.11-slim
ENV PYTHONUNBUFFERED=1 HOST=0.0.0.0 PORT=8050 HOMOG_CACHE=/cache
WORKDIR /app

COPY requirements.txt ./
RUN pip install --no-cache-dir --requirement requirements.txt

COPY pyproject.toml README.md LICENSE ./
COPY homog_core homog_core
COPY homog_app homog_app
COPY assets assets
COPY precomputed precomputed
RUN pip install --no-cache-dir --no-deps .

RUN useradd --uid 10001 --create-home homog && install -d -m 700 -o homog /cache
USER homog
VOLUME /cache
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s \
    CMD ["python", "-c", "import os, urllib.request; urllib.request.urlopen(f'http://127.0.0.1:{os.environ[\"PORT\"]}/healthz', timeout=4)"]
CMD ["homog", "serve"]
