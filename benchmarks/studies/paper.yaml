# The instances are not part of this project: see docs/benchmarks.md.
format: 1
name: The paper's study
instances:
  - {name: 10-EC-RC-1.86, file: ../../../shared/instances/one_depot/10_EC_RCL_2-5_5-8.txt}
  - {name: 10-EC-CL-0.54, file: ../../../shared/instances/one_depot/10_EC_CL_5-8_2-5.txt}
  - {name: 20-EC-CL-0.54, file: ../../../shared/instances/one_depot/20_EC_CL_5-8_2-5.txt}
  - {name: 30-C-RC-1.86, file: ../../../shared/instances/one_depot/30_C_RCL_2-5_5-8.txt}
  - {name: 30-C-R-4.29, file: ../../../shared/instances/one_depot/30_C_R_2-5_10-20.txt}
  - {name: 40-C-CL-1.86, file: ../../../shared/instances/one_depot/40_C_CL_2-5_5-8.txt}
  - {name: 60-C-CL-1.0, file: ../../../shared/instances/one_depot/60_C_CL_2-5_2-5.txt}
  - {name: 60-C-CL-1.0a, file: ../../../shared/instances/one_depot/60_C_R_2-5_2-5.txt}
algorithms: [nsga2, moead-dra, moead-m2m, moead-vlp, dmoea-ec-tr, dmoea-ec, dmoea-ec-ls]
reference: dmoea-ec
seeds: 8
evaluations: 100000
