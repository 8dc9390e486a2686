# `make serve` deploys these. See docs/deployment.md.
name: mdrsp

# Runs work in the folder from which they were deployed, and relative paths start there.
# With "." they would work in a temporary folder, which Prefect deletes along with the results.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $PWD }}"

definitions:
  pool: &pool
    name: mdrsp
    job_variables:
      env:
        DO_NOT_TRACK: "1"

deployments:
  - name: paper
    description: The 60 instances of the paper's Tables 1 and 2.
    entrypoint: flows.deployments.sweep
    parameters:
      spec: paper
    work_pool: *pool

  - name: smoke
    description: Four small cells, to try the installation.
    entrypoint: flows.deployments.sweep
    parameters:
      spec: smoke
    work_pool: *pool

  - name: tables
    description: The report of a sweep's directory, from its stored results.
    entrypoint: flows.deployments.report
    work_pool: *pool
