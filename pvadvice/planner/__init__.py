"""The plan: the search for what a home should buy, which tariff it should change to, and in what order.

Read `menu` (the search space), `rules` (the objective and constraints), `search`, `decision` and then
`home_plan`.
"""
