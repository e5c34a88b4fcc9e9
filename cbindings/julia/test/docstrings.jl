@test isempty(Docs.undocumented_names(KPlex))

docstrings = [join(doc.text) for entry in values(Docs.meta(KPlex)) for doc in values(entry.docs)]
examples = [found for text in docstrings for found in eachmatch(r"^julia> (.*)\n((?:(?!```).+\n)*)"m, text)]
@test length(examples) >= 10
@testset "$code" for (code, shown) in examples
    value = Core.eval(Main, Meta.parse(code))
    @test (endswith(code, ";") ? "" : repr("text/plain", value)) == strip(shown)
end
