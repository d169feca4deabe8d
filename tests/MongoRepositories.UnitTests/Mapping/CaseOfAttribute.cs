namespace MongoRepositories.UnitTests.Mapping;

/// <summary>A case of a generic test whose type argument is not that of a parameter.</summary>
internal sealed class CaseOfAttribute<T> : TestCaseAttribute
{
    public CaseOfAttribute(params object[] arguments)
        : base(arguments) => TypeArgs = [typeof(T)];
}
