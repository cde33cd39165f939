# One run of abem-mpi, with a rank in each pod. It needs nothing of the cluster in ../base.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: abem-mpi
resources: [namespace.yaml, job.yaml]
configMapGenerator:
  - name: abem-mpi
    files: [pod.sh, case.toml]
