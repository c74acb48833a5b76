# Push the image of ../Dockerfile to your registry and name it below. Then:
#   plumb certs certs --host plumb
#   kubectl create secret generic plumb-tls --from-file=certs/ca.crt --from-file=certs/tls.crt --from-file=certs/tls.key
#   kubectl create secret generic plumb-token --from-literal=token="$(openssl rand -hex 24)"
#   kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - coordinator.yaml
  - nodes.yaml
images:
  - name: plumb
    newName: registry.example.org/plumb
    newTag: latest
