apiVersion: batch/v1
kind: Job
metadata:
  name: abem-mpi
spec:
  completionMode: Indexed
  # These two and RANKS below are the number of pods.
  completions: 2
  parallelism: 2
  # MPI cannot take in a new rank. After a loss, run the Job again with the arguments "resume /work/results".
  backoffLimit: 0
  template:
    metadata:
      labels: { app.kubernetes.io/name: abem-mpi }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      restartPolicy: Never
      # The time to evaluate the fields of the last finished level.
      terminationGracePeriodSeconds: 300
      containers:
        - name: rank
          image: abem-mpi:0.1.0
          command: [bash, /job/pod.sh]
          args: [solve, /job/case.toml, --out, /work/results]
          workingDir: /work
          env:
            - { name: RANKS, value: "2" }
            - name: POD_ADDRESS
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - name: JOB_ID
              valueFrom:
                fieldRef: { fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']" }
          resources:
            requests: { cpu: "1", memory: 2Gi }
            limits: { cpu: "1", memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: job, mountPath: /job, readOnly: true }
            - { name: work, mountPath: /work }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: job
          configMap: { name: abem-mpi }
        - name: work
          persistentVolumeClaim: { claimName: abem-mpi }
        - name: tmp
          emptyDir: { sizeLimit: 20Gi }
