namespace MongoRepositories.IntegrationTests.Projections;

public class RefusalTests : DatabaseTest
{
    public record Size(int UnitPrice, int Price);

    public record Box(int Id, Size Big, Size BigUnit, Box Inner);

    public record Misspelt(string Numbre);

    public record WrongType(int Number);

    public record LosesNull(int Rating);

    public record OneOfMany(string LinesSku);

    public record ThroughReference(string BuyerName);

    public record PartOfReference(Town Buyer);

    public record Ambiguous(int BigUnitPrice);

    public record Marked(int Big_UnitPrice, int BigUnit_Price);

    public record Endless(int Id, Endless Inner);

    public record Empty;

    public abstract record Abstract(string Number);

    public interface IMisspelt
    {
        string Numbre { get; }
    }

    public interface IWithMethod : INumbered
    {
        string Describe();
    }

    public interface IWithHiddenMember : INumbered
    {
        internal int Id { get; }
    }

    public interface ITwice : INumbered
    {
        new int Number { get; }
    }

    public interface IViews<T, TView> : IRepository<T, int>
        where T : class
    {
        List<TView> FindByIdLessThan(int id);
    }

    public interface IDistinctWindow : IRepository<Order, int>
    {
        Window<string> FindDistinctNumberBy(ScrollPosition position, Limit limit);
    }

    private interface IPrivate
    {
        string Number { get; }
    }

    public interface IGeneric : IRepository<Order, int>
    {
        List<T> FindByIdLessThan<T>(int id);
    }

    [TestCase(typeof(IViews<Order, Misspelt>), "Misspelt.Numbre matches no stored property of Order. Did you mean 'Number'?")]
    [TestCase(typeof(IViews<Order, IMisspelt>), "Rename it, or give it a body")]
    [TestCase(typeof(IViews<Order, WrongType>), "WrongType.Number is int, but Number gives string")]
    [TestCase(typeof(IViews<Order, LosesNull>), "but Rating gives int?")]
    [TestCase(typeof(IViews<Order, OneOfMany>), "but Lines.Sku gives List<string>")]
    [TestCase(typeof(IViews<Order, ThroughReference>), "is stored in another document")]
    [TestCase(typeof(IViews<Order, PartOfReference>), "but Buyer gives Buyer")]
    [TestCase(typeof(IViews<Order, Empty>), "has no member to fill")]
    [TestCase(typeof(IViews<Order, Abstract>), "cannot be a projection")]
    [TestCase(typeof(IViews<Order, IWithMethod>), "IWithMethod.Describe is no public property")]
    [TestCase(typeof(IViews<Order, IWithHiddenMember>), "is no public property")]
    [TestCase(typeof(IViews<Order, ITwice>), "two properties named Number")]
    [TestCase(typeof(IViews<Box, Ambiguous>), "can be read as Big.UnitPrice or as BigUnit.Price")]
    [TestCase(typeof(IViews<Box, Endless>), "holds itself")]
    [TestCase(typeof(IDistinctWindow), "Distinct values belong to no one document")]
    public void A_wrong_projection_is_refused_before_any_call(Type repository, string message)
    {
        var create = typeof(MongoRepositoryFactory).GetMethod(nameof(MongoRepositoryFactory.Create)).MakeGenericMethod(repository);

        Assert.That(
            create.CreateDelegate<Func<object>>(new MongoRepositoryFactory(Database)),
            Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains(message));
        Assert.That(Commands.All, Is.Empty);
    }

    [Test]
    public void A_private_interface_is_refused() => Assert.That(
        () => new MongoRepositoryFactory(Database).Create<IGeneric>().FindByIdLessThan<IPrivate>(1),
        Throws.TypeOf<RepositoryDefinitionException>().With.Message.Contains("Make it public"));

    [Test]
    public void An_underscore_settles_an_ambiguous_name()
    {
        var factory = new MongoRepositoryFactory(Database);
        factory.Create<IMongoRepository<Box, int>>().Insert(new(1, new(1, 2), new(3, 4), null));

        Assert.That(factory.Create<IViews<Box, Marked>>().FindByIdLessThan(2), Is.EqualTo([new Marked(1, 4)]));
    }
}
