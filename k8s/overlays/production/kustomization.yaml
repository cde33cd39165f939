# Four silos, each on a node of its own. Set the images' names, and fit the sizes to your nodes.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: abem
resources: [../../base]
images:
  - { name: abem-silo, newName: registry.example.com/abem-silo, newTag: 0.1.0 }
  - { name: abem, newName: registry.example.com/abem, newTag: 0.1.0 }
configMapGenerator:
  # A large level takes minutes, and is worth finishing.
  - name: abem-silo
    behavior: merge
    literals: [Abem__HandOverSeconds=540]
patches:
  - path: silo.yaml
  - path: redis.yaml
  - target: { kind: StatefulSet, name: redis }
    patch: |
      - { op: replace, path: /spec/volumeClaimTemplates/0/spec/resources/requests/storage, value: 40Gi }
