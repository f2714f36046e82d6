"""What every language shares: nodes, definitions, the machine, the evaluator and the compiler."""
