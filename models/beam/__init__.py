"""The `beam` theory: a converged Vlasov beam with a rigid section, solved in batches."""
