# From the repository's root: docker build -f deploy/docker/silo.Dockerfile -t abem-silo:0.1.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.nuget/packages,sharing=locked \
    dotnet publish Silo -c Release -o /app --use-current-runtime --self-contained false

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
ENV PATH=/app:$PATH DOTNET_EnableDiagnostics=0 ASPNETCORE_HTTP_PORTS=
USER 1654
EXPOSE 11111 30000 8080
ENTRYPOINT ["abem-silo"]
