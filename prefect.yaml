# `mdrsp serve` deploys these. See docs/deployment.md.
name: mdrsp

# A run works in a temporary folder, since Prefect would import a user's `solver.py` from any other.
# Relative paths start from MDRSP_FOLDER, the folder from which it was deployed.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "."

definitions:
  pool: &pool
    name: mdrsp
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        MDRSP_FOLDER: "{{ $PWD }}"
        PYTHONSAFEPATH: "1"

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
