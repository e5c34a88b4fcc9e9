using KPlex, LinearAlgebra, Random, SparseArrays, Test

canonical(sets) = sort(sort.(collect(sets)))

function random_matrix(n, density, seed)
    upper = triu(rand(Xoshiro(seed), n, n) .< density, 1)
    return upper .| upper'
end

function brute_force(adjacent, k, min_size)
    n = size(adjacent, 1)
    is_plex(set) = all(u -> count(v -> !adjacent[u, v], set) <= k, set)
    is_maximal(set) = is_plex(set) && !any(v -> is_plex([set; v]), setdiff(1:n, set))
    subsets = (findall(==(1), digits(bits; base=2)) for bits in 1:2^n-1)
    return sort([set for set in subsets if length(set) >= min_size && is_maximal(set)])
end

@testset "KPlex" begin
    @testset "$name" for name in ["inputs", "questions", "control", "docstrings"]
        include("$name.jl")
    end
end
