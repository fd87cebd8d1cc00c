from pvdash.cli import start

start()
