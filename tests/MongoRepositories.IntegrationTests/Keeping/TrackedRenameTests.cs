namespace MongoRepositories.IntegrationTests.Keeping;

public class TrackedRenameTests : KeepingTest
{
    [Test]
    public void Moving_a_value_does_not_undo_another_writers_change([Values] bool addsItem)
    {
        Store("book", "{ _id: 1, name: 'old', pages: 1, sequel: { name: 'old' } }");
        var books = Plain<Book>();
        var (first, second) = (books.FindById(1), books.FindById(1));

        (first.Title, first.Sequel.Title) = ("new", "newer");
        (second.Pages, second.Parts) = (2, addsItem ? [new()] : null);
        books.Save(first);
        books.Save(second);

        var saved = books.FindById(1);
        Assert.That((saved.Title, saved.Sequel.Title, saved.Pages), Is.EqualTo(("new", "newer", 2)));
    }

    [Test]
    public void A_removed_value_does_not_come_back_from_its_former_name()
    {
        Store("book", "{ _id: 1, title: 'a', pages: 1 }");
        var books = Plain<Book>();
        var book = books.FindById(1);
        Meanwhile("book", "{ $set: { name: 'b' } }");

        book.Title = null;
        books.Save(book);

        AssertStored("book", "{ _id: 1, pages: 1 }");
    }

    public class Part
    {
        [FormerName("name")] public string Title { get; set; }
    }

    [TrackChanges]
    public class Book
    {
        public int Id { get; set; }

        [FormerName("name")] public string Title { get; set; }

        public int Pages { get; set; }

        public Part Sequel { get; set; }

        public List<Part> Parts { get; set; }
    }
}
