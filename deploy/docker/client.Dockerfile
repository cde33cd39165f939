# From the repository's root: docker build -f deploy/docker/client.Dockerfile -t abem:0.1.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.nuget/packages,sharing=locked \
    dotnet publish Client -c Release -o /app --use-current-runtime --self-contained false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# The study's figures need a font, and SOFA files the netCDF library. Its package's name holds its version.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-dejavu-core libfontconfig1 '?name(^libnetcdf[0-9]+(t64)?$)' \
    && rm -r /var/lib/apt/lists/* \
    && install -d -o 1654 /work
COPY --from=build /app /app
ENV PATH=/app:$PATH DOTNET_EnableDiagnostics=0 ASPNETCORE_HTTP_PORTS=
USER 1654
WORKDIR /work
ENTRYPOINT ["abem"]
