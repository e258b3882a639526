"""How good is a front? All indicators but the diagonal set it against a reference front."""
