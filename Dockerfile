FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/grader && /opt/grader/bin/pip install --no-cache-dir /source

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home grader && install -d -o grader /data
COPY --from=build /opt/grader /opt/grader
ENV PATH=/opt/grader/bin:$PATH GRADER_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["grader", "serve", "--host", "0.0.0.0", "--port", "8000"]
