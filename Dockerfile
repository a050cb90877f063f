FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/portal
COPY requirements.txt /source/
RUN /opt/portal/bin/pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
RUN /opt/portal/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
# For backups. Bookworm's client is PostgreSQL 15, like the server in docker-compose.yml.
RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home portal \
    && install -d -o portal -g portal -m 700 /data /backups
COPY --from=build /opt/portal /opt/portal
ENV PATH=/opt/portal/bin:$PATH
ENV PYTHONUNBUFFERED=1
ENV MER_DATA_DIR=/data
ENV STATIC_ROOT=/opt/static
ENV WEB_HOST=0.0.0.0
RUN ["mer-portal", "collectstatic", "--no-input"]
USER 10001
WORKDIR /home/portal
EXPOSE 8000
CMD ["gunicorn", "--config", "python:mer_portal.web_server"]
