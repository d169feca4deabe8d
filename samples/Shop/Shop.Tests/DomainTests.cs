using Shop.Domain;

namespace Shop.Tests;

public class DomainTests
{
    [Test]
    public void The_domain_references_neither_the_library_nor_the_driver()
    {
        var references = typeof(Customer).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name);

        Assert.That(references, Has.None.StartsWith("MongoRepositories").And.None.StartsWith("MongoDB"));
    }
}
