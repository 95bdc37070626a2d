FROM python:3.12-slim
ENV PYTHONUNBUFFERED=1 GOOSEMGMT_HOME=/data GOOSEMGMT_HOST=0.0.0.0

WORKDIR /src
COPY requirements.txt ./
RUN pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md LICENSE mkdocs.yml ./
COPY modelling modelling
COPY goosemgmt goosemgmt
COPY templates templates
COPY docs docs
COPY tools tools
RUN pip install --no-cache-dir --no-deps . \
    && useradd --system --create-home goose \
    && install -d -o goose /data

USER goose
WORKDIR /data
EXPOSE 8000
CMD ["goosemgmt", "serve"]
