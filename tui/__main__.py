from tui.commands import main

main(prog_name="fieldkit")
