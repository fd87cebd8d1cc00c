from pvdash.cli import main

raise SystemExit(main())
