from parity_audit._cli import main

main()
