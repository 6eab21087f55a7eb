"""Item response models. `curves` and `fit` say what a model must supply, and `item_response` lists the models."""
