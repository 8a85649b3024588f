ARG BASE=python:3.11-slim-bookworm
FROM ${BASE}
COPY . /source
RUN python3 -m venv /opt/sirdash && /opt/sirdash/bin/pip install --no-cache-dir -c /source/requirements.txt /source
ENV PATH=/opt/sirdash/bin:$PATH
EXPOSE 8050
CMD ["sirdash", "serve", "--host", "0.0.0.0"]
