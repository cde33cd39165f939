# From the repository's root: docker build -f deploy/docker/mpi.Dockerfile -t abem-mpi:0.1.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.nuget/packages,sharing=locked \
    dotnet publish Assembly.Mpi -c Release -o /app --use-current-runtime --self-contained true

# Its MPICH is the one that the tests run on.
FROM debian:12-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates libnetcdf19 libssl3 mpich \
    && rm -r /var/lib/apt/lists/* \
    && useradd --uid 1654 --home-dir /work --create-home abem
COPY --from=build /app /app
ENV PATH=/app:$PATH DOTNET_EnableDiagnostics=0
USER 1654
WORKDIR /work
CMD ["mpiexec.mpich", "-n", "2", "abem-mpi", "solve", "lshape", "--k", "2"]
