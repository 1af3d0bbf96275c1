# The package and its manual are built apart, so that neither their sources nor MkDocs reach the image.
FROM python:3.11-slim AS package
WORKDIR /source
COPY . .
RUN PIP_COMPILE=0 pip install --no-cache-dir --no-deps --compile --prefix /package .

FROM python:3.11-slim
ENV PYTHONUNBUFFERED=1 HOST=0.0.0.0 PORT=8050 HOMOG_CACHE=/cache
WORKDIR /app

# With Celery, so that one image serves the dashboard and its workers. No library is left out, only files that
# never run here: tests, C sources, type stubs, debugging bundles, Jupyter's extensions, and the compiled
# doubles of fontTools' Python modules.
COPY requirements.txt requirements-cluster.txt ./
RUN pip install --no-cache-dir --no-compile --requirement requirements-cluster.txt \
    && cd /usr/local/lib/python3.11/site-packages \
    && rm -r numpy/tests numpy/*/tests plotly/labextension plotly/package_data/widgetbundle.js \
        matplotlib/mpl-data/sample_data /usr/local/share/jupyter \
    && find scipy matplotlib mpl_toolkits shapely pint -name tests -prune -exec rm -r {} + \
    && find numpy scipy matplotlib shapely fontTools -regex '.*\.\(c\|cpp\|h\|a\|pxd\|pyx\|pyi\)' -delete \
    && find dash \( -name '*.map' -o -name '*.dev.js' \) -delete \
    && find fontTools -name '*.so' -delete

COPY --from=package /package /usr/local
# The user cannot write bytecode, and most modules are never loaded. Importing compiles those that are.
RUN HOME=/tmp/home HOMOG_CACHE=/tmp/home python -c "from homog_core import *; \
import homog_app.cli, homog_app.server.serving, homog_app.server.dashboard, homog_app.framework.jobs.worker, \
    homog_app.pages.learn.paper.printing, celery.apps.worker, celery.backends.redis, meshio, pint, rich.progress" \
    && rm -rf /tmp/home

# Celery takes a user whose group has no entry for root.
RUN echo homog:x:10001: >> /etc/group \
    && echo homog:x:10001:10001::/cache:/usr/sbin/nologin >> /etc/passwd \
    && install -d -m 700 -o 10001 -g 10001 /cache
ENV HOME=/cache
USER 10001:10001
VOLUME /cache
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s \
    CMD ["python", "-c", "import os, urllib.request as web; web.build_opener(web.ProxyHandler({})).open(f'http://127.0.0.1:{os.environ[\"PORT\"]}/healthz', timeout=4)"]
CMD ["homog", "serve"]
