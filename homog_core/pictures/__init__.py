"""Pictures of porous materials, and the cell problems solved on their pixels.

Both problems are solved by finite volumes with the walls on the faces of the pixels, as TauFactor and PuMA
do for diffusion. `diffusion` uses conjugate gradients, and `flow` uses MINRES. Each gives its boundary
conditions, and is preconditioned by `multigrid`. A large solve shares its work among up to four threads.
"""
