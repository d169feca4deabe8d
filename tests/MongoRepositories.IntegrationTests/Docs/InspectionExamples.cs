using MongoDB.Bson;

namespace MongoRepositories.IntegrationTests.Docs.Inspection;

public sealed record Person(string Id, string Lastname, int Age, DateTime Joined);

public interface IPersonRepository : IMongoRepository<Person, string>
{
    List<Person> FindTop5ByAgeGreaterThanAndLastnameOrderByJoinedDesc(int age, string lastname);
}

public sealed class InspectionExamples
{
    [Test]
    public void Describing()
    {
        var inspector = new RepositoryInspector(mongo => mongo.AddRepository<IPersonRepository>());

        var query = inspector.Describe<IPersonRepository>(people => people.FindTop5ByAgeGreaterThanAndLastnameOrderByJoinedDesc(30, "Lee"));

        Assert.That(query.Collection, Is.EqualTo("person"));
        Assert.That(query.Filter, Is.EqualTo(BsonDocument.Parse("{ age: { $gt: 30 }, lastname: 'Lee' }")));
        Assert.That(query.Sort, Is.EqualTo(BsonDocument.Parse("{ joined: -1 }")));
        Assert.That(query.Limit, Is.EqualTo(5));

        var advice = inspector.FindUnindexedMethods().Single();

        Assert.That(advice.Declaration, Is.EqualTo("""[CompoundIndex("Lastname", "-Joined", "Age")] on Person"""));
    }
}
