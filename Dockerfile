FROM python:3.12-slim AS build
RUN python -m venv /opt/leansteel
ENV PATH=/opt/leansteel/bin:$PATH PIP_NO_CACHE_DIR=1
WORKDIR /source
COPY requirements.txt ./
RUN pip install --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY examples examples
COPY leansteel leansteel
RUN pip install --no-deps .

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home leansteel
COPY --from=build /opt/leansteel /opt/leansteel
ENV PATH=/opt/leansteel/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/leansteel
EXPOSE 8000
ENTRYPOINT ["leansteel"]
CMD ["api", "--host", "0.0.0.0"]
