from nse_bench.cli import main

main(prog_name="nse-bench")
