apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# scaling.yaml names it too, in the store's address.
namespace: hostler
resources:
  - valkey.yaml
  - api.yaml
  - workers.yaml
  - backup.yaml
  # Needs KEDA. Without it, leave this out and use `kubectl scale`.
  - scaling.yaml
images:
  - name: hostler
    newName: hostler
    newTag: 0.1.0
